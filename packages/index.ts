export * from '@paceline/controllers';
export * from '@paceline/webtransport';
export * from './core/src/public.js';
