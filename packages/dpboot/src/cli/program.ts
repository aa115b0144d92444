import { createRequire } from 'node:module';
import { DpbootError } from '@dpboot/numeric';
import { Command, CommanderError } from 'commander';
import { usageMessage, withFlagNames, withoutPasswords } from './explain.js';
import { type Host, Terminal } from './terminal.js';

export const EXIT = { ok: 0, failed: 1, usage: 2, interrupted: 130 };

const EXAMPLE = `
Examples:
  dpboot mean examples/cps1988.csv --column wage --bounds 0:2500 --epsilon 1 --delta 1e-6
  dpboot run examples/wages.yaml --report wages.html

Every command has --help and --json. Exit codes: 0 done, 1 failed, 2 wrong usage,
130 stopped by Ctrl-C.`;

type AddCommand = (program: Command, terminal: Terminal) => void;
type Loader = (args: readonly string[]) => Promise<AddCommand>;

/** Loading takes longer than a small release does, so each command is loaded when it is asked for. */
const COMMANDS: Record<string, Record<string, Loader>> = {
  'Studies, which answer many questions under one budget:': {
    init: async () => (await import('./study/init-command.js')).addInitCommand,
    run: async () => (await import('./study/run-command.js')).addRunCommand,
  },
  'Tools, which spend nothing:': {
    interval: async () => (await import('./commands/interval-command.js')).addIntervalCommand,
    plan: async (args) =>
      namesStudy(args)
        ? (await import('./study/plan-command.js')).addPlanStudyCommand
        : (await import('./commands/plan-command.js')).addPlanCommand,
    account: async () => (await import('./commands/account-command.js')).addAccountCommand,
    calibrate: async () => (await import('./commands/calibrate-command.js')).addCalibrateCommand,
    verify: async () => (await import('./commands/verify-command.js')).addVerifyCommand,
    ledger: async () => (await import('./commands/ledger-command.js')).addLedgerCommand,
  },
};

/** Whether `plan` was given a file, where the name of a statistic could stand. */
function namesStudy(args: readonly string[]): boolean {
  const [first = ''] = args;
  if (/^-./.test(first)) return args.some((arg) => /^[^-].*\.(ya?ml|json)$/i.test(arg));
  return /^-$|[./\\]/.test(first);
}

/** Adds the command that the arguments name. Help and a misspelt name need them all. */
async function addCommands(
  program: Command,
  terminal: Terminal,
  args: readonly string[],
): Promise<void> {
  const [name, ...rest] = args;
  if (name === '--version' || name === '-V') return;
  const group = Object.values(COMMANDS).find((loaders) => Object.hasOwn(loaders, name));
  if (group) return (await group[name](rest))(program, terminal);

  const { addReleaseCommands } = await import('./commands/release-command.js');
  addReleaseCommands(program.commandsGroup('Statistics, which spend privacy:'), terminal);
  if (program.commands.some((command) => command.name() === name)) return;
  for (const [heading, loaders] of Object.entries(COMMANDS)) {
    program.commandsGroup(heading);
    for (const load of Object.values(loaders)) (await load([]))(program, terminal);
  }
  program.helpCommand('help [command]', 'show the help of a command');
}

function createProgram(terminal: Terminal): Command {
  const { stdout, stderr } = terminal.host;
  const { version } = createRequire(import.meta.url)('dpboot/package.json') as { version: string };
  return new Command('dpboot')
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
}

/** Runs the command with these arguments, and gives its exit code. */
export async function runCommand(args: readonly string[], host: Host): Promise<number> {
  const terminal = new Terminal(host);
  const program = createProgram(terminal);
  let current = program;
  const fail = (message: string, status: number): number => {
    terminal.notify('error', withoutPasswords(message, args, current));
    return status;
  };

  try {
    await addCommands(program, terminal, args);
    for (const parent of [program, ...program.commands]) {
      parent.hook('preSubcommand', (_, command) => void (current = command));
    }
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
