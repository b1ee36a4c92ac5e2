import { ElementLinks } from '../parts/element-link';
import { capitalised } from '../parts/format';

/** What a study had to take for granted, and of which elements. */
export function Assumptions({ assumptions }: { assumptions: { message: string; elements: string[] }[] }) {
  return assumptions.map(({ message, elements }) => (
    <p key={message} className="muted">
      {capitalised(message)} <ElementLinks ids={elements} />
    </p>
  ));
}
