// A folder may import only from those before it.
const LAYERS = [
  'engine',
  'formats',
  'runtime',
  'telemetry',
  'settings',
  'state',
  'access',
  'studies',
  'cycle',
  'alarms',
  'control',
  'publish',
  'server',
  'training',
  'cli',
];
const TEST = '\\.(test|fixture)\\.ts$';

module.exports = {
  forbidden: [
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    ...LAYERS.map((layer, k) => ({
      name: `${layer}-imports-one-way`,
      severity: 'error',
      from: { path: `^src/${layer}/`, pathNot: TEST },
      to: { path: `^src/(${[...LAYERS.slice(k + 1), 'console'].join('|')})/` },
    })),
    {
      name: 'engine-is-pure',
      severity: 'error',
      from: { path: '^src/engine/', pathNot: TEST },
      to: { pathNot: ['^src/engine/', 'node_modules/(zod|fastest-levenshtein|pure-rand)/'] },
    },
    {
      name: 'console-takes-only-types',
      severity: 'error',
      from: { path: '^src/console/', pathNot: TEST },
      to: { path: '^src/(?!console/)', dependencyTypesNot: ['type-only'] },
    },
    { name: 'no-test-code-in-product', severity: 'error', from: { pathNot: [TEST, '^test/'] }, to: { path: TEST } },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['require', 'node', 'import', 'default'] },
  },
};
