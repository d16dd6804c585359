// Compiled, never run: what must be accepted is plain code, and what must not is marked.
import {
  ApplicationDistributionSpec,
  CopySpec,
  nodeAdapters,
  runProgram,
  Service,
  Task,
  Zip,
  type Adapters,
  type Lazy,
} from 'slipway';

const service = new Service('serve');
service.readyWhen = /listening/;
service.readyWhen = async ({ signal }) => (await fetch('http://localhost', { signal })).ok;
// @ts-expect-error Text could be a pattern, a URL or a whole line.
service.readyWhen = 'listening';

new Task('tag').doLast(async (context) => {
  const { stdout } = await runProgram(context, 'git', ['describe'], { workingDir: '..' });
  // @ts-expect-error The options have the names that Exec has.
  await runProgram(context, 'git', [stdout], { cwd: '..' });
});

new Zip('zip').with(new ApplicationDistributionSpec(), () => new CopySpec());
// @ts-expect-error A path is a source, and no spec.
new Zip('zip').with('src');

export const bytes: AsyncIterable<Uint8Array> = nodeAdapters().archives.zip([]);

// What compiled against 0.1.0 still does.
export const asNodes = (own: Adapters): ReturnType<typeof nodeAdapters> => own;

export class CountingZip extends Zip {
  override with(...specs: Lazy<CopySpec>[]): this {
    return super.with(...specs);
  }
}
