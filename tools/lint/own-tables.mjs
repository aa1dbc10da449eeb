import path from 'node:path';

const ROOT = path.resolve(import.meta.dirname, '../..');
const NAME = String.raw`(?:ONLY\s+)?(?:public\.)?"?([a-z_\d]+)"?(?:\s+(?:AS\s+)?[a-z_\d]+)?`;
/** One name or a list of them, after a word of SQL that tables follow. A partition ends in a number. */
const TABLES = new RegExp(
  String.raw`\b(?:FROM|JOIN|INTO|UPDATE|USING|TABLE|LOCK|TRUNCATE|COPY)\s+(${NAME}(?:,\s*${NAME})*)`,
  'g',
);

/** SQL names only the tables of the library that it stands in. The option lists each owner's. */
export const ownTables = {
  meta: { type: 'problem', schema: false },
  create(context) {
    const foreign = new Map(
      Object.entries(context.options[0])
        .filter(([owner]) => !context.filename.startsWith(path.join(ROOT, owner, path.sep)))
        .flatMap(([owner, tables]) => tables.map((table) => [table, owner])),
    );

    function check(node, table) {
      const owner = foreign.get(table.replace(/_\d+$/, ''));
      if (owner) context.report({ node, message: `Only ${owner} may name the table ${table}.` });
    }

    function checkSql(node, text) {
      for (const [, list] of text.matchAll(TABLES)) {
        for (const [, table] of list.matchAll(new RegExp(NAME, 'g'))) check(node, table);
      }
    }

    return {
      Literal: (node) => checkSql(node, String(node.value)),
      TemplateElement: (node) => checkSql(node, node.value.raw),
      'Property[key.name="table"] > Literal': (node) => check(node, String(node.value)),
    };
  },
};
