import type { ReactNode } from 'react';

import type { NewToken } from '../../server/api-types';
import { ask } from '../api/client';
import { keepToken } from '../api/token';
import { Field } from '../parts/choice';
import { type Entries, Form } from '../parts/dialog';
import { Problem } from '../parts/notice';

export function Brand() {
  return (
    <span className="brand">
      <img src="/icon.svg" alt="" />
      Tieline
    </span>
  );
}

/** The screen before the console opens. */
export function Doorway({ children }: { children: ReactNode }) {
  return (
    <main className="doorway">
      <div>
        <h1>
          <Brand />
        </h1>
        {children}
      </div>
    </main>
  );
}

async function signIn(entries: Entries): Promise<void> {
  const given = { name: entries.text('name'), password: entries.text('password') };
  keepToken((await ask<NewToken>('POST', 'session', given)).token);
}

export function SignIn({ endedBecause }: { endedBecause?: string }) {
  return (
    <Doorway>
      {endedBecause !== undefined && <Problem tone="warning">{endedBecause}</Problem>}
      <Form submit="Sign in" onSubmit={signIn}>
        <Field label="Name">
          <input name="name" autoComplete="username" autoFocus required />
        </Field>
        <Field label="Password">
          <input name="password" type="password" autoComplete="current-password" required />
        </Field>
      </Form>
      <p className="muted">For the demo, open the link that it printed when it started.</p>
    </Doorway>
  );
}
