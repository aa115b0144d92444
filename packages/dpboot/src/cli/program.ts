import { createRequire } from 'node:module';
import { DpbootError } from '@dpboot/numeric';
import { Command, CommanderError } from 'commander';
import { addAccountCommand } from './commands/account-command.js';
import { addCalibrateCommand } from './commands/calibrate-command.js';
import { usageMessage, withFlagNames, withoutPasswords } from './explain.js';
import { addIntervalCommand } from './commands/interval-command.js';
import { addLedgerCommand } from './commands/ledger-command.js';
import { addPlanCommand } from './commands/plan-command.js';
import { addReleaseCommands } from './commands/release-command.js';
import { type Host, Terminal } from './terminal.js';
import { addVerifyCommand } from './commands/verify-command.js';

export const EXIT = { ok: 0, failed: 1, usage: 2, interrupted: 130 };

const EXAMPLE = `
Example:
  dpboot mean examples/cps1988.csv --column wage --bounds 0:2500 --epsilon 1 --delta 1e-6

Every command has --help and --json. Exit codes: 0 done, 1 failed, 2 wrong usage,
130 stopped by Ctrl-C.`;

function createProgram(terminal: Terminal): Command {
  const { stdout, stderr } = terminal.host;
  const { version } = createRequire(import.meta.url)('../../package.json') as { version: string };
  const program = new Command('dpboot')
    .description('Confidence intervals under differential privacy')
    .version(version, '-V, --version', 'show the version')
    .helpOption('-h, --help', 'show this help')
    .helpCommand(false)
    .enablePositionalOptions()
    .addHelpText('after', EXAMPLE)
    .exitOverride()
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .configureOutput({
      writeOut: (text) => void stdout.write(text),
      writeErr: (text) => void stderr.write(text),
      // These quote the command line, so they are printed below, with the same care as any error.
      outputError: () => {},
    });
  addReleaseCommands(program.commandsGroup('Statistics, which spend privacy:'), terminal);
  program.commandsGroup('Tools, which spend nothing:');
  for (const add of [
    addIntervalCommand,
    addPlanCommand,
    addAccountCommand,
    addCalibrateCommand,
    addVerifyCommand,
    addLedgerCommand,
  ]) {
    add(program, terminal);
  }
  return program.helpCommand('help [command]', 'show the help of a command');
}

/** Runs the command with these arguments, and gives its exit code. */
export async function runCommand(args: readonly string[], host: Host): Promise<number> {
  const terminal = new Terminal(host);
  const program = createProgram(terminal);
  let current = program;
  for (const parent of [program, ...program.commands]) {
    parent.hook('preSubcommand', (_, command) => void (current = command));
  }
  const fail = (message: string, status: number): number => {
    terminal.notify('error', withoutPasswords(message, args));
    return status;
  };

  try {
    await program.parseAsync(args, { from: 'user' });
    return EXIT.ok;
  } catch (error) {
    if (error instanceof CommanderError) {
      if (error.exitCode === 0) return EXIT.ok;
      if (error.code === 'commander.help') return EXIT.usage;
      return fail(usageMessage(error, current), EXIT.usage);
    }
    if (error instanceof DpbootError) {
      return fail(
        withFlagNames(error, current),
        error.code === 'INVALID_ARGUMENT' ? EXIT.usage : EXIT.failed,
      );
    }
    if (error instanceof Error && error.name === 'AbortError') {
      terminal.notify('stopped', 'nothing was released, and nothing was spent');
      return EXIT.interrupted;
    }
    return fail(
      `an unexpected failure, which may be a bug in dpboot: ${String(error)}`,
      EXIT.failed,
    );
  }
}
