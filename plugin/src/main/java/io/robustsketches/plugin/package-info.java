/** The plugin, its errors and its keys. The packages below adapt {@code sketch-core} to Trino, and hold no estimator. */
package io.robustsketches.plugin;
