export * from '@paceline/sim';
