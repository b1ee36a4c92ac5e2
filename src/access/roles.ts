/** Each may do all that those before it may. */
export const ROLES = ['viewer', 'operator', 'engineer', 'admin'] as const;
export type Role = (typeof ROLES)[number];

/** The least role that has each permission, on every protocol alike. */
export const PERMISSIONS = {
  read: 'viewer',
  /** What-if, and study cases. */
  study: 'operator',
  /** Acknowledge, comment and shelve; manual overrides; set points. */
  operate: 'operator',
  /** Act on the simulated grid. */
  simulate: 'operator',
  /** Models and point lists; taking an alarm out of service. */
  engineer: 'engineer',
  /** Users and tokens. */
  administer: 'admin',
} as const satisfies Record<string, Role>;

export type Permission = keyof typeof PERMISSIONS;

export const hasPermission = (role: Role, permission: Permission): boolean =>
  ROLES.indexOf(role) >= ROLES.indexOf(PERMISSIONS[permission]);

export const permissionsOf = (role: Role): Permission[] =>
  (Object.keys(PERMISSIONS) as Permission[]).filter((permission) => hasPermission(role, permission));
