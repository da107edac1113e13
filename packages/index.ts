export * from '@paceline/controllers';
export * from '@paceline/core';
export * from '@paceline/webtransport';
