import type { ReactNode } from 'react';

interface PanelProps {
  title: ReactNode;
  /** At the right of the heading. */
  tools?: ReactNode;
  className?: string;
  children: ReactNode;
}

export function Panel({ title, tools, className = '', children }: PanelProps) {
  return (
    <section className={`panel ${className}`}>
      <header>
        <h2>{title}</h2>
        {tools}
      </header>
      <div className="panel-body">{children}</div>
    </section>
  );
}

export function PageHeading({ title, children }: { title: string; children?: ReactNode }) {
  return (
    <header className="page-heading">
      <h1>{title}</h1>
      {children}
    </header>
  );
}

/** Terms and their values. */
export function Facts({ facts, className = 'facts' }: { facts: [string, ReactNode][]; className?: string }) {
  return (
    <dl className={className}>
      {facts.map(([term, value], k) => (
        <div key={k}>
          <dt>{term}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

/** The headline figures of a page, in a row. */
export const Headlines = ({ facts }: { facts: [string, ReactNode][] }) => <Facts facts={facts} className="headlines" />;
