// Chromium, for reading the policy page as a person would.
import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import axe from 'axe-core';
import { chromium } from 'playwright-core';

const VIEWS = [
  [1280, { media: 'screen', colorScheme: 'light' }],
  [800, { media: 'screen', colorScheme: 'light' }],
  [340, { media: 'screen', colorScheme: 'dark' }],
  [690, { media: 'print' }],
];

export async function startBrowser(t) {
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium',
  });
  t.after(() => browser.close());

  /** With its folds opened, but for most of the entries: axe finds nothing, nothing is clipped, and each link within the page leads somewhere. */
  async function audit(url) {
    const page = await browser.newPage();
    await page.goto(url);
    await page.evaluate(
      `${axe.source}; document.querySelectorAll('details:not(.entries > :nth-child(n + 3))').forEach((one) => (one.open = true))`,
    );
    for (const [width, media] of VIEWS) {
      await page.setViewportSize({ width, height: 800 });
      await page.emulateMedia(media);
      const { violations } = await page.evaluate('axe.run({ resultTypes: ["violations"] })');
      assert.deepEqual(
        violations.map(({ id, nodes }) => `${width}: ${id}: ${nodes[0].html}`),
        [],
      );
      const clipped = await page.evaluate(
        `[...document.querySelectorAll('main *, header *, nav *, footer *')].findLast((one) => one.getBoundingClientRect().right > ${width})?.outerHTML`,
      );
      assert.equal(clipped, undefined, `${width}: ${clipped}`);
    }
    const lost = await page.evaluate(
      `[...document.links].map((a) => a.getAttribute('href')).filter((to) => to[0] === '#' && !document.getElementById(to.slice(1)))`,
    );
    assert.deepEqual(lost, []);
    await page.close();
  }

  /** Audits a page, and opens it with scripts off. */
  return async function open(path) {
    const url = pathToFileURL(path).href;
    await audit(url);
    const page = await browser.newPage({
      javaScriptEnabled: false,
      viewport: { width: 1280, height: 720 },
    });
    const requests = [];
    page.on('request', (request) => requests.push(request.url()));
    await page.goto(url);
    assert.deepEqual(requests, [url]);
    const texts = async (selector) =>
      (await page.locator(selector).allInnerTexts()).map((text) =>
        text.replace(/\s+/g, ' ').trim(),
      );
    return { page, texts, browser };
  };
}
