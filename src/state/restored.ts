import type { FactoryProvider, InjectionToken, Type } from '@nestjs/common';
import { PARAMTYPES_METADATA, SELF_DECLARED_DEPS_METADATA } from '@nestjs/common/constants';

/** A service that reads its state back from the database before anything else may use it. */
export interface Restorable {
  restore(): Promise<void>;
}

function dependenciesOf(type: Type): InjectionToken[] {
  const byType = Reflect.getMetadata(PARAMTYPES_METADATA, type) as InjectionToken[];
  const byToken = (Reflect.getMetadata(SELF_DECLARED_DEPS_METADATA, type) ?? []) as {
    index: number;
    param: InjectionToken;
  }[];
  return byType.map((token, k) => byToken.find(({ index }) => index === k)?.param ?? token);
}

/** Provides such a service. Nest's own start-up hooks run side by side within a module, so cannot give this order. */
export function restored(type: Type<Restorable>): FactoryProvider {
  return {
    provide: type,
    inject: dependenciesOf(type),
    useFactory: async (...dependencies: unknown[]) => {
      const service = new type(...dependencies);
      await service.restore();
      return service;
    },
  };
}
