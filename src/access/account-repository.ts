import { Injectable } from '@nestjs/common';
import { type EntityManager, In } from 'typeorm';

import { Database } from '../state/database/database';
import { AccountRow, TokenRow } from '../state/database/entities';
import type { Account, Token } from './account';

@Injectable()
export class AccountRepository {
  constructor(private readonly database: Database) {}

  async accounts(): Promise<Account[]> {
    return (await this.database.manager.find(AccountRow)) as Account[];
  }

  async tokens(): Promise<Token[]> {
    const rows = await this.database.manager.find(TokenRow, { order: { createdAt: 'ASC' } });
    return rows.map(({ createdAt, expiresAt, ...rest }) => {
      return { ...rest, createdAt: createdAt.toISOString(), expiresAt: expiresAt?.toISOString() ?? null };
    });
  }

  async saveAccount(manager: EntityManager, account: Account): Promise<void> {
    await manager.upsert(AccountRow, { ...account }, ['name']);
  }

  async addToken(manager: EntityManager, { createdAt, expiresAt, ...rest }: Token): Promise<void> {
    const times = { createdAt: new Date(createdAt), expiresAt: expiresAt === null ? null : new Date(expiresAt) };
    await manager.insert(TokenRow, { ...rest, ...times });
  }

  async removeTokens(manager: EntityManager, tokens: Token[]): Promise<void> {
    if (tokens.length > 0) await manager.delete(TokenRow, { id: In(tokens.map(({ id }) => id)) });
  }
}
