import { type ReactNode, useEffect, useId, useRef, useState } from 'react';

import { reasonOf } from '../api/client';
import { useLive } from '../live/live';
import { Problem } from './notice';

interface DialogProps {
  title: string;
  onClose: () => void;
  children: ReactNode;
}

export function Dialog({ title, onClose, children }: DialogProps) {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  useEffect(() => {
    const opener = document.activeElement;
    if (!dialog.current?.open) dialog.current?.showModal();
    return () => {
      if (opener instanceof HTMLElement || opener instanceof SVGElement) opener.focus();
    };
  }, []);
  return (
    <dialog
      ref={dialog}
      aria-labelledby={titleId}
      onClose={({ target, currentTarget }) => target === currentTarget && onClose()}
    >
      <h2 id={titleId}>{title}</h2>
      {children}
    </dialog>
  );
}

/** What was typed into a form, by the names of its fields. */
export class Entries {
  constructor(private readonly data: FormData) {}

  /** Undefined when the field is empty. */
  text(name: string): string | undefined {
    const value = this.data.get(name);
    return typeof value === 'string' && value !== '' ? value : undefined;
  }

  number(name: string): number | undefined {
    const text = this.text(name);
    return text === undefined ? undefined : Number(text);
  }

  file(name: string): File | undefined {
    const value = this.data.get(name);
    return value instanceof File && value.name !== '' ? value : undefined;
  }
}

export async function jsonIn(file: File | undefined): Promise<unknown> {
  try {
    return file && JSON.parse(await file.text());
  } catch (error) {
    throw new Error(`${file?.name ?? 'the file'} is not plain JSON. ${reasonOf(error)}`, { cause: error });
  }
}

interface FormProps {
  submit: string;
  onSubmit: (entries: Entries) => unknown;
  onCancel?: () => void;
  children?: ReactNode;
}

/** A refusal is shown in the form, which keeps what was typed. */
export function Form({ submit, onSubmit, onCancel, children }: FormProps) {
  const [state, setState] = useState<{ isBusy?: boolean; error?: string }>({});
  const run = async (form: HTMLFormElement) => {
    setState({ isBusy: true });
    try {
      await onSubmit(new Entries(new FormData(form)));
      setState({});
    } catch (error) {
      setState({ error: reasonOf(error) });
    }
  };
  return (
    <form
      className="form"
      onSubmit={(event) => {
        event.preventDefault();
        if (!state.isBusy) void run(event.currentTarget);
      }}
    >
      {children}
      {state.error !== undefined && <Problem>{state.error}</Problem>}
      <footer>
        {onCancel && (
          <button type="button" onClick={onCancel}>
            Cancel
          </button>
        )}
        <button className="primary" aria-busy={state.isBusy}>
          {state.isBusy ? 'Working…' : submit}
        </button>
      </footer>
    </form>
  );
}

function FormDialog({ title, onClose, onSubmit, ...form }: FormProps & Omit<DialogProps, 'children'>) {
  const submit = async (entries: Entries) => {
    await onSubmit(entries);
    onClose();
  };
  return (
    <Dialog title={title} onClose={onClose}>
      <Form {...form} onSubmit={submit} onCancel={onClose} />
    </Dialog>
  );
}

/** A button that asks before it acts. */
export function DialogButton({ label, ...dialog }: FormProps & { label: string; title: string }) {
  const [isOpen, setOpen] = useState(false);
  const isLive = useLive('connection') === 'live';
  return (
    <>
      <button disabled={!isLive} onClick={() => setOpen(true)}>
        {label}
      </button>
      {isOpen && <FormDialog {...dialog} onClose={() => setOpen(false)} />}
    </>
  );
}
