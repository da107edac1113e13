// The entry point of dist/selfsigned.cjs. Naming the export lets Node find it from a module.
export { generate } from 'selfsigned';
