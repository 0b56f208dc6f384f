// The report's theme switch and search. Every page reads fine without them.
/* global document, window, localStorage, matchMedia */
'use strict';

const MOST_RESULTS = 12;

function remembered(theme) {
  try {
    if (theme) localStorage.setItem('runyard-theme', theme);
    return localStorage.getItem('runyard-theme');
  } catch {
    // Some browsers give a page that is opened from disk no storage.
    return theme;
  }
}

function setUpTheme(root) {
  document.getElementById('theme').addEventListener('click', () => {
    const isDark = root.dataset.theme
      ? root.dataset.theme === 'dark'
      : matchMedia('(prefers-color-scheme: dark)').matches;
    root.dataset.theme = remembered(isDark ? 'light' : 'dark');
  });
}

/** Every word has to be there. A match in the name counts most, and the earlier in it the more. */
function find(query) {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length === 0) return [];
  const rank = ({ name }) => name.toLowerCase().indexOf(words[0]) + 1 || Infinity;
  return window.searchIndex
    .filter((entry) => words.every((word) => `${entry.name} ${entry.kind} ${entry.words}`.toLowerCase().includes(word)))
    .sort((a, b) => rank(a) - rank(b) || a.name.length - b.name.length)
    .slice(0, MOST_RESULTS);
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function setUpSearch(input, results) {
  const show = () => {
    const items = find(input.value).map(({ name, kind, url }) =>
      element('li', {}, element('a', { href: url }, name, element('small', {}, kind))),
    );
    const nothing = input.value.trim() === '' ? [] : [element('li', { className: 'empty' }, 'Nothing matches.')];
    results.replaceChildren(...(items.length > 0 ? items : nothing));
  };
  input.addEventListener('input', show);
  input.parentElement.addEventListener('keydown', (event) => {
    const stops = [input, ...results.querySelectorAll('a')];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) stops.at((stops.indexOf(document.activeElement) + step) % stops.length).focus();
    else if (event.key === 'Enter' && event.target === input) stops[1]?.click();
    else if (event.key === 'Escape') {
      input.value = '';
      input.focus();
      show();
    } else return;
    event.preventDefault();
  });
  document.addEventListener('keydown', (event) => {
    if (event.key !== '/' || event.target === input) return;
    event.preventDefault();
    input.focus();
  });
}

// Before the first paint, so that a dark page does not flash white.
if (remembered()) document.documentElement.dataset.theme = remembered();
document.addEventListener('DOMContentLoaded', () => {
  setUpTheme(document.documentElement);
  setUpSearch(document.getElementById('search'), document.getElementById('results'));
});
