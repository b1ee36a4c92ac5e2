import { Module } from '@nestjs/common';

import { restored } from '../state/restored';
import { Access } from './access';
import { AccountRepository } from './account-repository';
import { Accounts } from './accounts';
import { FirstAdmin } from './first-admin';

@Module({
  providers: [AccountRepository, restored(Accounts), restored(FirstAdmin), Access],
  exports: [Accounts, Access],
})
export class AccessModule {}
