import path from 'node:path';

/** A feature's `rules` folder imports only its own files, the domain libraries and plain packages. */
export const pureRules = {
  meta: { type: 'problem', schema: false },
  create(context) {
    const [{ libraries, banned }] = context.options;
    const [folder] = /^.*[\\/]src[\\/]rules[\\/]/.exec(context.filename);

    function isPure(name) {
      if (name.startsWith('.'))
        return path.resolve(context.filename, '..', name).startsWith(folder);
      if (name.startsWith('@mailtrail/')) return libraries.includes(name.split('/')[1]);
      return !banned.includes(name) && !banned.includes(name.replace(/\/.*/, '/*'));
    }

    return {
      'ImportDeclaration, ExportAllDeclaration, ExportNamedDeclaration[source]'({ source }) {
        if (isPure(source.value)) return;
        context.report({
          node: source,
          message: "A feature's rules may import only each other and the domain libraries.",
        });
      },
    };
  },
};
