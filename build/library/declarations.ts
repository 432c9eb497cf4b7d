import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative, resolve } from 'node:path';
import { generateDtsBundle } from 'dts-bundle-generator';
import ts from 'typescript';

const { NoTruncation, InTypeAlias, MultilineObjectLiterals } = ts.NodeBuilderFlags;
const OPTIONS = {
  module: 'esnext',
  moduleResolution: 'bundler',
  target: 'es2022',
  lib: ['es2023'],
  types: [],
  strict: true,
  skipLibCheck: true,
};

/**
 * Users have none of our packages. So a type that is inferred from a zod definition is written out, and imports of
 * packages are dropped: the tests' type check fails if a public type needed one.
 */
function withoutPackages(checker: ts.TypeChecker): ts.TransformerFactory<ts.SourceFile | ts.Bundle> {
  const visit = (node: ts.Node): ts.Node | undefined => {
    if (ts.isImportDeclaration(node))
      return (node.moduleSpecifier as ts.StringLiteral).text.startsWith('.') ? node : undefined;
    const original = ts.getOriginalNode(node);
    if (!ts.isTypeAliasDeclaration(node) || !original.getText().includes('z.infer<')) return node;
    const type = checker.typeToTypeNode(
      checker.getTypeAtLocation(original),
      undefined,
      NoTruncation | InTypeAlias | MultilineObjectLiterals,
    );
    return ts.factory.updateTypeAliasDeclaration(
      node,
      node.modifiers,
      node.name,
      node.typeParameters,
      type ?? node.type,
    );
  };
  return (context) => (file) => ts.visitEachChild(file, visit, context);
}

/** Writes the declarations of a module and of those that they import, which are far fewer than its code imports. */
function emitInto(folder: string, entry: string, root: string): void {
  const { options } = ts.convertCompilerOptionsFromJson(
    { ...OPTIONS, declaration: true, emitDeclarationOnly: true, noCheck: true, rootDir: root, outDir: folder },
    root,
  );
  const program = ts.createProgram([entry], options);
  const afterDeclarations = [withoutPackages(program.getTypeChecker())];
  const files = new Set([entry]);
  for (const file of files) {
    const write = (name: string, text: string): void => {
      ts.sys.writeFile(name, text);
      for (const { fileName } of ts.preProcessFile(text).importedFiles) {
        const path = ts.resolveModuleName(fileName, file, options, ts.sys).resolvedModule?.resolvedFileName;
        if (path && fileName.startsWith('.')) files.add(resolve(path));
      }
    };
    const { diagnostics } = program.emit(program.getSourceFile(file), write, undefined, true, { afterDeclarations });
    if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
  }
}

/** The types of a module's exports, as one file that refers to no other. */
export function declarations(entry: string, root: string): string {
  const folder = mkdtempSync(join(tmpdir(), 'firstmover-types-'));
  try {
    emitInto(folder, entry, root);
    const preferredConfigPath = join(folder, 'tsconfig.json');
    writeFileSync(preferredConfigPath, JSON.stringify({ compilerOptions: OPTIONS }));
    const filePath = join(folder, relative(root, entry).replace(/\.ts$/, '.d.ts'));
    const output = { noBanner: true, exportReferencedTypes: false };
    return generateDtsBundle([{ filePath, output }], { preferredConfigPath })[0];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
