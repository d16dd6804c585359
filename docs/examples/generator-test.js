// A custom generator and its unit test: details in, text out, with no project and no disk. Run it with `node`.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { EscapeHandler, ScriptGenerator } from 'slipway';

/** Writes a systemd unit that runs an installed application. Use it with `app.startScripts.addGenerator(…)`. */
class SystemdUnitGenerator extends ScriptGenerator {
  escapeHandler = new EscapeHandler();

  constructor(installDir) {
    super();
    this.installDir = installDir;
    this.escapeHandler.addReplacement('\\', '\\\\');
    this.escapeHandler.addReplacement('"', '\\"');
    this.escapeHandler.addReplacement('%', '%%');
    this.escapeHandler.addReplacement('\n', '\\n');
  }

  generateScript({ applicationName, scriptRelPath, optsEnvironmentVar }, destination) {
    const escape = (text) => this.escapeHandler.escape(text);
    destination.write(`[Unit]\nDescription=${escape(applicationName)}\n\n[Service]\n`);
    destination.write(`Environment="${optsEnvironmentVar}=-XX:+ExitOnOutOfMemoryError"\n`);
    destination.write(`ExecStart="${escape(`${this.installDir}/${scriptRelPath}`)}"\n`);
    destination.write('\n[Install]\nWantedBy=multi-user.target\n');
  }
}

const details = {
  applicationName: 'shop',
  mainClassName: 'shop.Main',
  classpath: ['lib/shop.jar'],
  scriptRelPath: 'bin/shop',
  optsEnvironmentVar: 'SHOP_OPTS',
};

function generate(generator) {
  const pieces = [];
  generator.generateScript(details, { write: (piece) => pieces.push(piece) });
  return pieces.join('');
}

test('the unit starts the script, and passes options in its variable', () => {
  const unit = generate(new SystemdUnitGenerator('/opt/shop'));
  assert.match(unit, /^ExecStart="\/opt\/shop\/bin\/shop"$/m);
  assert.match(unit, /^Environment="SHOP_OPTS=/m);
});

test('a percent sign is not taken for a specifier', () => {
  assert.match(generate(new SystemdUnitGenerator('/opt/100%')), /^ExecStart="\/opt\/100%%\/bin\/shop"$/m);
});
