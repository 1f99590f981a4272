// What the page was given, and what its reader has chosen.

/** @type {PageData} */
export const data = JSON.parse(document.getElementById('data').textContent);

// A run, a step of its replay, the party beside the observer, and a market.
export const choice = { view: 0, step: 0, beside: /** @type {number | null} */ (null), market: '' };
