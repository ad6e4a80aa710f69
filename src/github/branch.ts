export const BRANCH_PREFIX = 'starter-kit-upgrade/';
