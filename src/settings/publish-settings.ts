import { z } from 'zod';

export const publishSchema = z.strictObject({});
