import { markup, type Markup } from './html.ts';

export interface Bar {
  label: string;
  value: number;
  /** The part of the value that went on attempts which published nothing. */
  wasted: number;
  url?: string;
}

/** Fewer bars than this leave room on the left, so that two attempts do not fill a chart. */
const FEWEST_SLOTS = 12;

/** The bars are in order of time. It is sized in percent, so it fits any screen. */
export function barChart(title: string, bars: readonly Bar[], format: (value: number) => string): Markup {
  const highest = Math.max(0, ...bars.map(({ value }) => value));
  if (highest === 0)
    return markup`<figure class="panel"><figcaption>${title}</figcaption><p class="empty">Nothing measured yet.</p></figure>`;
  const slots = Math.max(FEWEST_SLOTS, bars.length);
  const percent = (share: number): string => `${(share * 100).toFixed(2)}%`;
  const shapes = bars.map(({ label, value, wasted, url }, index) => {
    const rectangle = (height: number, kind: string): Markup =>
      markup`<rect class="${kind}" x="${percent((slots - bars.length + index + 0.12) / slots)}" width="${percent(0.76 / slots)}" y="${percent(1 - height / highest)}" height="${percent(height / highest)}" rx="2"/>`;
    const shape = markup`<g><title>${label}: ${format(value)}</title>${rectangle(value, 'bar')}${wasted > 0 && rectangle(wasted, 'wasted')}</g>`;
    return url === undefined ? shape : markup`<a href="${url}" tabindex="-1">${shape}</a>`;
  });
  const span = `${bars[0]?.label ?? ''} to ${bars.at(-1)?.label ?? ''}`;
  return markup`<figure class="panel"><figcaption>${title} <small>up to ${format(highest)}</small></figcaption>
<svg class="chart" role="img" aria-label="${title}, ${span}, up to ${format(highest)}">${shapes}</svg>
<p class="axis">${span}</p></figure>`;
}
