export * from '@paceline/controllers';
export * from './core/src/public.js';
export * from './webtransport/src/public.js';
