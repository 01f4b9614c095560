/** SQL values to bytes and back. Stored sketches depend on these bytes, and on the names of their types. */
package io.robustsketches.plugin.value;
