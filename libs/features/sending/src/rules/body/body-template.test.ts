import fc from 'fast-check';
import { fillIn, htmlTemplate, textTemplate } from './body-template';

const CLICKS = { track_opens: false, track_clicks: true };
const OPENS = { track_opens: true, track_clicks: false };
const show = (template) => fillIn(template, ({ kind, url }) => `[${url ?? kind}]`);

test.each([
  ['<a href="https://a.example/?x=1&amp;y=2">', '<a href="[https://a.example/?x=1&y=2]">'],
  ['<a href="https://a.example/?x=1&copy=2">', '<a href="[https://a.example/?x=1&copy=2]">'],
  ["<A class=b HREF = ' http://a.example '>", '<A class=b href="[http://a.example]">'],
  ['<a href=https://a.example/ id=b>', '<a href="[https://a.example/]" id=b>'],
  ['<a href=https://a.example>x</a>', '<a href="[https://a.example]">x</a>'],
  ['<a title="a > b" href="https://a.example">', '<a title="a > b" href="[https://a.example]">'],
  ['<area href="https://a.example"/>', '<area href="[https://a.example]"/>'],
  ['<a href="http://a.b" href="http://c.d">', '<a href="[http://a.b]" href="http://c.d">'],
])('the link in %s is tracked, and nothing else changes', (html, expected) => {
  expect(show(htmlTemplate(html, CLICKS))).toBe(expected);
});

test.each([
  '<a href="mailto:a@example.com"><a href="#top"><a href="/here"><a href="javascript:x()"><a>',
  '<a data-no-track href="https://a.example">',
  '<a data-href="https://a.example"><link href="https://a.example/style.css">',
  '<!-- <a href="https://a.example"> -->',
  '<script>"<a href=https://a.example>"</script><textarea><a href=https://a.example></textarea>',
  '&lt;a href="https://a.example"&gt;',
  '<a href="https://a.example/{{id}}"><a href="https://">',
  `<a href="https://a.example/${'x'.repeat(4000)}">`,
])('%.70s is left alone', (html) => {
  expect(show(htmlTemplate(html, CLICKS))).toBe(html);
});

test('the pixel goes at the end of the body, wherever else that tag is mentioned', () => {
  const html = '<body><p title="</body>">Hi</p></BODY><!-- </body> -->';

  expect(show(htmlTemplate(html, OPENS))).toMatch(/<\/p><img src="\[open\]"[^>]*><\/BODY><!--/);
  expect(show(htmlTemplate('Hi', OPENS))).toMatch(/^Hi<img /);
  expect(show(htmlTemplate('Hi', OPENS, true))).toMatch(/^Hi<amp-img .*<\/amp-img>$/);
});

test('the unsubscribe link is filled in, and is no click', () => {
  const html = '<a href="{{unsubscribe_url}}">';

  expect(show(htmlTemplate(html, CLICKS))).toBe('<a href="[unsubscribe]">');
  expect(show(textTemplate('Leave: {{ unsubscribe_url }}.'))).toBe('Leave: [unsubscribe].');
});

test('however broken the markup, only the links change', () => {
  const link = 'href="https://a.example"';
  const pieces = ['<a ', '<a', link, '>', '/>', '"', "'", ' ', '=', '<!--', '-->', '</body>', '&'];
  const markup = fc.array(fc.constantFrom(...pieces, '<script>', 'x')).map((all) => all.join(''));

  fc.assert(
    fc.property(markup, (html) => {
      const filled = fillIn(htmlTemplate(html, CLICKS), ({ url }) => url);
      expect(filled).toBe(html);
    }),
    { numRuns: 2000 },
  );
});
