import type { ComponentProps } from 'react';

import { usePicture } from '../grid/picture';
import { type Standing, useStanding } from '../live/use-study';
import { Veil } from '../parts/standing';
import { NetworkMap } from './network-map';

type InsetProps = ComponentProps<typeof NetworkMap> & { caption: string; standing?: Standing };

/** A map within a study's page. Its flows are the picture's, so when live it is as current as the estimate. */
export function Inset({ caption, standing, ...map }: InsetProps) {
  const { kind } = usePicture();
  const estimate = useStanding('estimate');
  return (
    <figure className={`inset ${kind}`}>
      <figcaption>{caption}</figcaption>
      <Veil standing={standing ?? (kind === 'live' ? estimate : { health: 'ok' })} explains className="stage">
        <NetworkMap {...map} />
      </Veil>
    </figure>
  );
}
