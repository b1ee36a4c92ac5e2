import { figure, quantityOf, signed, valueOf } from './format';

it('groups thousands, and writes neither a minus zero nor a number for what is unknown', () => {
  expect(figure(-1234567.891, 1)).toBe('−1\u202f234\u202f567.9');
  expect([figure(-0.04, 1), signed(0.04, 1), signed(3)]).toEqual(['0.0', '0.0', '+3']);
  expect([figure(undefined), figure(NaN), figure(Infinity)]).toEqual(['—', '—', '—']);
});

it("takes a quantity's unit from the end of its name", () => {
  expect(quantityOf('pricePerMwh')).toMatchObject({ label: 'Price', unit: 'per MWh' });
  expect(quantityOf('annualLossMwh')).toMatchObject({ label: 'Annual loss', unit: 'MWh' });
  expect([valueOf('criticalClearingS', 0.2181), valueOf('violations', 2)]).toEqual(['0.218 s', '2']);
});
