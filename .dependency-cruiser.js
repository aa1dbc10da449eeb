// Nx checks the imports between projects. This checks those between the files of one.
module.exports = {
  forbidden: [{ name: 'no-circles', severity: 'error', from: {}, to: { circular: true } }],
  options: {
    includeOnly: '^(apps|libs)/',
    tsConfig: { fileName: 'tsconfig.base.json' },
    // A circle through types tangles two files as much as any other.
    tsPreCompilationDeps: true,
  },
};
