const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', nbsp: ' ' };

/** The lines of a notice that comes only as HTML. It is read by rules, and never shown as markup. */
export function htmlText(html: string): string {
  return html
    .replace(/<(style|script|head)\b[^]*?(?:<\/\1>|$)/gi, '')
    .replace(/<(?:br|\/?(?:p|div|tr|li|h\d|pre))\b[^<>]*>/gi, '\n')
    .replace(/<(?:\/?[a-z][a-z\d:]*(?:[\s/][^<>]*)?|![^<>]*)>/gi, ' ')
    .replace(/&#(\d{1,5});/g, (_, code: string) => String.fromCharCode(Number(code)))
    .replace(/&(lt|gt|amp|quot|nbsp);/g, (_, name: string) => ENTITIES[name] ?? '');
}
