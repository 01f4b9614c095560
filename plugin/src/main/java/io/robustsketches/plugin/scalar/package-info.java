/** The scalar functions on stored sketches and monitors. */
package io.robustsketches.plugin.scalar;
