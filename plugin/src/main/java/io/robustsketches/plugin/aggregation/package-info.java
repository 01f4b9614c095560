/** The state of an aggregate, its partial form on the exchange, and the classes that Trino is given for it. */
package io.robustsketches.plugin.aggregation;
