import type { Command } from 'commander';

import { checkNetwork, type Finding } from '../engine/check';
import { groupBy } from '../engine/groups';
import { countElements } from '../formats/case';
import { loadCase } from '../formats/read-case';
import { CASE_FILE, ENCODING_FLAG, printNotes } from './case-files';
import { EXIT } from './exit-codes';
import { printable, printSummary } from './print';

interface Flags {
  json?: boolean;
  all?: boolean;
  encoding?: string;
}

const SHOWN_OF_A_KIND = 10;

function printFindings(findings: Finding[], most: number): void {
  for (const alike of groupBy(findings, ({ severity, code }) => `${severity} ${code}`).values()) {
    for (const { severity, element, message } of alike.slice(0, most)) {
      console.log(printable([severity, element, message].filter((part) => part !== undefined).join(': ')));
    }
    if (alike.length > most) console.log(`  and ${alike.length - most} more like these; --all lists them.`);
  }
}

function check(path: string, flags: Flags): void {
  const { network, notes } = loadCase(path, flags);
  const findings = checkNetwork(network);
  const errors = findings.filter(({ severity }) => severity === 'error').length;
  const counts = { ...countElements(network), errors, warnings: findings.length - errors };
  if (flags.json) {
    console.log(JSON.stringify({ status: errors > 0 ? 'faulty' : 'sound', counts, findings, notes }));
  } else {
    printNotes(path, notes, console.log);
    printFindings(findings, flags.all ? Infinity : SHOWN_OF_A_KIND);
    if (notes.length + findings.length > 0) console.log();
    printSummary(counts);
  }
  if (errors > 0) process.exitCode = EXIT.noSolution;
}

export function register(program: Command): void {
  program
    .command('check')
    .description("List a model's faults, and what its file holds that is not modelled")
    .argument('<case>', CASE_FILE)
    .option('--all', `list every fault, not just ${SHOWN_OF_A_KIND} of a kind`)
    .option(...ENCODING_FLAG)
    .option('--json', 'print the result as one JSON document')
    .action(check);
}
