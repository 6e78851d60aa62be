// Checks what is committed about the public API against the built declarations; with --update, rewrites it.
import './report.js';
import './reference.js';
