import { START_TIMEOUT_MS } from './demo.fixture';
import { expectPublishedIslanding } from './exercise.fixture';

jest.setTimeout(START_TIMEOUT_MS);

it.each(['2', '3', '4', '5', '6'])('islanding comes out as published with seed %s', (seed) =>
  expectPublishedIslanding('--seed', seed),
);
