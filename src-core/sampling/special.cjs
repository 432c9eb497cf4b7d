// Loading these functions takes longer than most problems take to solve. Only CommonJS can put that off without
// becoming asynchronous.

/** @type {typeof import('./special-library.cjs') | undefined} */
let library;

exports.special = () => (library ??= require('./special-library.cjs'));
