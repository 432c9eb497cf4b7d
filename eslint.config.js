import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import svelte from 'eslint-plugin-svelte';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** The rooms of src-core, lowest first. A room may import only from those before it. */
const ROOMS =
  'support simd sampling linear formula optimize smpec economics states outcome market network game scenario tables analysis report jobs'.split(
    ' ',
  );
/** The parts of the market solver, and the others that each may import. All may use the plain files beside them. */
const MARKET_PARTS = {
  clearing: [],
  risk: ['clearing'],
  timings: ['clearing'],
  entry: ['clearing'],
  search: ['clearing', 'entry'],
  figures: ['clearing', 'risk', 'entry', 'search', 'assembly'],
  benchmarks: ['clearing', 'entry', 'search', 'figures', 'assembly'],
  curves: ['risk', 'entry', 'search', 'figures', 'assembly'],
};
/** The files that put the parts together. */
const ASSEMBLY = ['all-observe', 'games', 'equilibrium', 'task'];
const OUTSIDE_CORE = ['node:*', 'electron', 'svelte', 'svelte/*', '**/src-main/**', '**/src-renderer/**'];

const message = 'See the rooms in docs/architecture.md.';
/** A path of nothing but `..` names the core's public interface, which re-exports every room. */
const PUBLIC_INTERFACE = { regex: '^\\.\\.(/\\.\\.)*(/|/index)?$', message };

const forbidding = (...group) => ({
  'no-restricted-imports': ['error', { patterns: [{ group, message }, PUBLIC_INTERFACE] }],
});

const aboveRoom = (k) => [
  ...OUTSIDE_CORE,
  ...ROOMS.slice(k + 1).map((higher) => `**/${higher}/**`),
  ...(k < ROOMS.indexOf('analysis') ? ['**/../solve'] : []),
];

const unknownTo = (part, known) => [
  ...Object.keys(MARKET_PARTS).flatMap((other) => (other === part || known.includes(other) ? [] : `**/../${other}/**`)),
  ...(known.includes('assembly') ? [] : ASSEMBLY.map((file) => `**/../${file}`)),
  ...(part === 'risk' || known.includes('risk') ? [] : ['**/risk-attitude']),
];

export default defineConfig(
  { ignores: ['dist', 'release'] },
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  { files: ['test/**/*.ts'], extends: [typescript.configs.recommended] },
  {
    files: ['src-*/**/*.{ts,svelte}', 'build/**/*.ts', '*.config.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, extraFileExtensions: ['.svelte'] } },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': 'off',
      // These options of `solve` are deprecated only for users of the library.
      '@typescript-eslint/no-deprecated': ['error', { allow: ['isRepeated', 'isChecked', 'surplusFrom', 'common'] }],
    },
  },
  {
    // These pass those options in object literals, where the rule does not heed its `allow`.
    files: ['src-core/analysis/**/{largest-member,paired,variations,tornado}.ts', 'src-main/cli/solve.ts'],
    rules: { '@typescript-eslint/no-deprecated': 'off' },
  },
  svelte.configs.recommended,
  {
    files: ['**/*.svelte', '**/*.svelte.ts'],
    languageOptions: { parserOptions: { parser: typescript.parser } },
    rules: { 'no-undef': 'off' },
  },
  {
    // ESLint cannot see the types of a component's props, and takes them for `any`. svelte-check checks them.
    files: ['**/*.svelte'],
    rules: Object.fromEntries(
      ['argument', 'assignment', 'call', 'member-access', 'return']
        .map((use) => [`@typescript-eslint/no-unsafe-${use}`, 'off'])
        .concat([['@typescript-eslint/no-unnecessary-type-assertion', 'off']]),
    ),
  },
  {
    files: ['src-core/**'],
    rules: {
      ...forbidding(...OUTSIDE_CORE),
      'no-restricted-globals': ['error', 'window', 'document', 'process', 'Buffer'],
    },
  },
  ROOMS.map((room, k) => ({ files: [`src-core/${room}/**`], rules: forbidding(...aboveRoom(k)) })),
  Object.entries(MARKET_PARTS).map(([part, known]) => ({
    files: [`src-core/market/${part}/**`],
    rules: forbidding(...aboveRoom(ROOMS.indexOf('market')), ...unknownTo(part, known)),
  })),
  { files: ['src-main/**'], rules: forbidding('**/src-renderer/**') },
  { files: ['src-renderer/**'], rules: forbidding('node:*', 'electron', '**/src-main/**') },
);
