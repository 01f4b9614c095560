/** The table of aggregates and their arguments, from which all overloads follow. */
package io.robustsketches.plugin.signature;
