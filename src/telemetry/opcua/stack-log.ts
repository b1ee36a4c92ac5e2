import { setErrorLogger, setWarningLogger } from 'node-opcua';

/** The stack writes its warnings to stdout, which belongs to the command. What matters comes back as an error. */
export function silenceStack(): void {
  setWarningLogger(() => undefined);
  setErrorLogger(() => undefined);
}
