import { LOGIN, npm, vue } from './base-kit.js';

// A small feature that several tests use: a component, its package and one call site.
export const BADGE = 'resources/js/components/StatusBadge.vue';
export const importing = (line, use) => ['import Page', `${line}\nimport Page`, '<hr />', use];
export const USE_BADGE = importing("import StatusBadge from '@/components/StatusBadge.vue';", '<StatusBadge />');
export const ADD_BADGE = {
  [BADGE]: vue("import { Pill } from 'pills';", '<Pill />'),
  [LOGIN]: USE_BADGE,
  'package.json': npm({ pills: '^2.0.0' }),
};
