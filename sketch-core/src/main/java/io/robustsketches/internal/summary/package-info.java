/**
 * What all forms of state share. A {@code Kind} owns the arguments, sizes and stored header, and its {@code State} owns
 * the body. Each form has a package of its own.
 */
package io.robustsketches.internal.summary;
