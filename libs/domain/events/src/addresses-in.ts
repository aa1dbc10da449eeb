const ADDRESS = /[\p{L}\p{N}][^\s<>()[\]{},;:="“”|`?]*@[\p{L}\p{N}\p{M}.-]*[\p{L}\p{N}\p{M}]/gu;

/** The addresses that stand in some text. A mark at the start of one is taken for punctuation. */
export function addressesIn(text: string): string[] {
  // As a link and a word processor write them.
  return text.replaceAll('%40', '@').replaceAll('’', "'").match(ADDRESS) ?? [];
}
