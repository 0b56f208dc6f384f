import { shortCommit } from '../setting.ts';
import { markup, type Content, type Markup } from './html.ts';
import { utc, type Site } from './site.ts';

const SECTIONS = { Overview: 'index.html', Graph: 'graph.html', Tables: 'tables.html', Trends: 'trends.html' };

/** Nothing but the report's own files may load, whatever a description or a log line holds. */
const POLICY = "default-src 'none'; script-src 'self' file:; style-src 'self' file:; img-src data:";

/** A whole page around its content. */
export function frame({ report: { status } }: Site, title: string, content: Content): string {
  const links = Object.entries(SECTIONS).map(
    ([name, url]) => markup`<a href="${url}"${name === title && markup` aria-current="page"`}>${name}</a>`,
  );
  const commit =
    status.commit !== undefined &&
    status.commit !== 'uncommitted' &&
    markup`, at commit <code>${shortCommit(status.commit)}</code>`;
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>${title} · ${status.catalog} in ${status.environment}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="report.css">
<script src="report.js"></script>
<script src="search-index.js" defer></script>
</head>
<body>
<a class="skip" href="#main">Skip to the content</a>
<header>
<a class="brand" href="index.html">${status.catalog} <span>${status.environment}</span></a>
<nav aria-label="Sections">${links}</nav>
<search>
<input id="search" type="search" placeholder="Search jobs and tables  /" aria-label="Search jobs and tables" autocomplete="off">
<ul id="results" aria-label="Results" aria-live="polite"></ul>
</search>
<button id="theme" type="button" aria-label="Switch between light and dark">◐</button>
</header>
<main id="main">${content}</main>
<footer>Made by Runyard on ${utc(status.at)}${commit}. Ages count from then. Every cost is an estimate.</footer>
</body>
</html>
`.source;
}

export function section(title: string, content: Content, note?: Content): Markup {
  return markup`<section><h2>${title}${note !== undefined && markup` <small>${note}</small>`}</h2>${content}</section>`;
}

/** A heading that begins with `#` is a number's, and one that begins with `~` is left out on a narrow screen. */
export function table(headings: readonly string[], rows: readonly Content[][], whenEmpty = 'None.'): Markup {
  if (rows.length === 0) return markup`<p class="empty">${whenEmpty}</p>`;
  const classes = headings.map((heading) => [/^~?#/.test(heading) && 'number ', heading.startsWith('~') && 'minor']);
  const head = headings.map(
    (heading, at) => markup`<th scope="col" class="${classes[at]}">${heading.replace(/^~?#?/, '')}</th>`,
  );
  const body = rows.map(
    (cells) => markup`<tr>${cells.map((cell, at) => markup`<td class="${classes[at]}">${cell}</td>`)}</tr>\n`,
  );
  return markup`<div class="panel scrolls" tabindex="0"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

/** Those without a value are left out. */
export function facts(entries: Record<string, Content>): Markup {
  const known = Object.entries(entries).filter(([, value]) => value !== undefined && value !== false);
  return markup`<dl class="panel facts">${known.map(([name, value]) => markup`<div><dt>${name}</dt><dd>${value}</dd></div>`)}</dl>`;
}

export function badge(state: string): Markup {
  return markup`<span class="badge ${state}">${state}</span>`;
}

/** Columns of names, with the flow of data from left to right. */
export function lineage(stages: Record<string, Content[]>): Markup {
  const columns = Object.entries(stages).map(([title, names]) => {
    const items =
      names.length === 0 ? markup`<li class="empty">nothing</li>` : names.map((name) => markup`<li>${name}</li>`);
    return markup`<div><h3>${title}</h3><ul>${items}</ul></div>`;
  });
  return markup`<div class="panel lineage">${columns}</div>`;
}
