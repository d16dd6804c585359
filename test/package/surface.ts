// The public surface as text: what each entry point exports, from the declarations that users get.
import { join } from 'node:path';
import ts from 'typescript';

const ENTRY_POINTS = { slipway: 'index.d.ts', 'slipway/java': 'java/index.d.ts', 'slipway/testing': 'testing.d.ts' };

export const COMPILER_OPTIONS = {
  strict: true,
  noEmit: true,
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.NodeNext,
  lib: ['lib.es2023.d.ts'],
  types: ['node'],
};

/** `values` gives the names that each entry point exports at run time. Any other export is a type only. */
export function surfaceOf(typesDir: string, values: Record<string, string[]>) {
  const program = ts.createProgram(
    Object.values(ENTRY_POINTS).map((file) => join(typesDir, file)),
    COMPILER_OPTIONS,
  );
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true });
  const print = (node: ts.Node) =>
    printer.printNode(
      ts.EmitHint.Unspecified,
      ts.isVariableDeclaration(node) ? node.parent.parent : node,
      node.getSourceFile(),
    );

  return Object.entries(ENTRY_POINTS)
    .map(([name, file]) => {
      const exported = checker.getExportsOfModule(
        checker.getSymbolAtLocation(program.getSourceFile(join(typesDir, file))!)!,
      );
      const texts = exported
        .sort((a, b) => (a.name < b.name ? -1 : 1))
        .map((symbol) => {
          const text = checker
            .getAliasedSymbol(symbol)
            .declarations!.map(print)
            .join('\n')
            .replace(/^export (declare )?/gm, '')
            .replace(/^ +#private;\n/gm, '');
          return `${values[name]!.includes(symbol.name) ? 'export' : 'export (as a type)'} ${text}\n`;
        });
      return `// ${name}\n\n${texts.join('\n')}`;
    })
    .join('\n');
}
