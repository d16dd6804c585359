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

const printer = ts.createPrinter({ removeComments: true });

/** `values` gives the names that each entry point exports at run time. Any other export is a type only. */
export function surfaceOf(typesDir: string, values: Record<string, string[]>) {
  const files = Object.values(ENTRY_POINTS).map((file) => join(typesDir, file));
  const program = ts.createProgram(files, COMPILER_OPTIONS);
  const checker = program.getTypeChecker();

  const sections = Object.entries(ENTRY_POINTS).map(([entryPoint, file]) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(join(typesDir, file))!)!;
    const symbols = checker.getExportsOfModule(module).sort((a, b) => (a.name < b.name ? -1 : 1));
    const exports = symbols.map((symbol) => {
      const keyword = values[entryPoint]!.includes(symbol.name) ? 'export' : 'export (as a type)';
      return `${keyword} ${declarationOf(checker.getAliasedSymbol(symbol))}\n`;
    });
    return `// ${entryPoint}\n\n${exports.join('\n')}`;
  });
  return sections.join('\n');
}

/** All that declares a symbol, without what users cannot see. */
function declarationOf(symbol: ts.Symbol) {
  const text = symbol.declarations!.map(printStatement).join('\n');
  return text.replace(/^export (declare )?/gm, '').replace(/^ +#private;\n/gm, '');
}

function printStatement(declaration: ts.Node) {
  const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
  return printer.printNode(ts.EmitHint.Unspecified, statement, declaration.getSourceFile());
}
