export * from './cubic/index.js';
export * from './glide/index.js';
export * from './imtcp/index.js';
export * from './reno/index.js';
export * from './tear/index.js';
export * from './tfrc/index.js';
export * from './tfwc/index.js';
