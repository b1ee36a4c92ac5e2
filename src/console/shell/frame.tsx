// What surrounds every page.
import { Component, type ReactNode, useEffect, useRef } from 'react';

import { AlarmBar } from '../alarms/alarm-bar';
import { reasonOf } from '../api/client';
import { groupBy } from '../grid/groups';
import { useLive } from '../live/live';
import { Outcome } from '../parts/command';
import { Blank, Problem } from '../parts/notice';
import { type Page, PAGES } from './pages';
import { Link, navigate, usePath } from './router';
import { allows, useSeat } from './session';
import { Shortcuts } from './shortcuts';
import { LostConnection, TopBar } from './top-bar';

/** A fault in one page must not take the alarms and the other pages with it. */
class PageGuard extends Component<{ children: ReactNode }, { error?: string }> {
  override state: { error?: string } = {};

  static getDerivedStateFromError(error: unknown) {
    return { error: reasonOf(error) };
  }

  /** The fault may lie in the address, as with a link that was cut short. */
  private startAfresh(): void {
    navigate(location.pathname);
    this.setState({ error: undefined });
  }

  override render() {
    const { error } = this.state;
    if (error === undefined) return this.props.children;
    return (
      <Problem>
        This page cannot be shown. {error} <button onClick={() => this.startAfresh()}>Open it afresh</button>
      </Problem>
    );
  }
}

function Navigation({ pages, current }: { pages: Page[]; current?: Page }) {
  return (
    <nav aria-label="Pages">
      {[...groupBy(pages, ({ section }) => section)].map(([section, members]) => (
        <div key={section} role="group" aria-label={section}>
          <span className="section">{section}</span>
          {members.map((page) => (
            <Link key={page.path} to={page.path} aria-current={page === current ? 'page' : undefined}>
              {page.title}
            </Link>
          ))}
        </div>
      ))}
    </nav>
  );
}

export function Frame() {
  const seat = useSeat();
  const path = usePath();
  const connection = useLive('connection');
  const main = useRef<HTMLElement>(null);
  const pages = PAGES.filter(({ needs }) => !needs || allows(seat, needs));
  const page = pages.find((each) => each.path === path);

  useEffect(() => {
    document.title = [page?.title, seat.system.simulated && 'Training', 'Tieline'].filter(Boolean).join(' · ');
  }, [page, seat.system.simulated]);
  useEffect(() => main.current?.focus(), [path]);

  return (
    <div className="frame" data-connection={connection}>
      <TopBar />
      {connection === 'lost' && <LostConnection />}
      <Navigation pages={pages} current={page} />
      <main key={path} ref={main} tabIndex={-1}>
        <PageGuard>
          {page?.content ?? <Blank>There is no such page here, or your role may not open it.</Blank>}
        </PageGuard>
      </main>
      <AlarmBar />
      <Outcome />
      <Shortcuts pages={pages} />
    </div>
  );
}
