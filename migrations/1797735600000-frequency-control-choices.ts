import type { MigrationInterface, QueryRunner } from 'typeorm';

export class FrequencyControlChoices1797735600000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE manual_unit (element text PRIMARY KEY);
      CREATE TABLE frequency_control_mode (
        only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
        mode text NOT NULL
      );`);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE manual_unit, frequency_control_mode');
  }
}
