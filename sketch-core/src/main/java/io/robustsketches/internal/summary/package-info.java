/** Each kind of state. A {@code Kind} owns its arguments, sizing and header, its {@code State} owns the body, and {@code Kinds} lists them. {@code Stored} has the operations that SQL and Java offer. */
package io.robustsketches.internal.summary;
