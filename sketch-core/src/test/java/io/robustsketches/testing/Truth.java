package io.robustsketches.testing;

/** The exact statistic of a changing stream over small values. */
public final class Truth {
    private final Measured measured;
    private final long[] counts;
    private double terms;
    private long rows;

    public Truth(Measured measured, int items) {
        this.measured = measured;
        this.counts = new long[items];
    }

    public void add(int item, long weight) {
        terms -= measured.term(counts[item]);
        counts[item] += weight;
        terms += measured.term(counts[item]);
        rows += weight;
    }

    public double value() {
        return measured.fromTerms(terms, (double) rows);
    }

    /** The size of an estimate's error. */
    public double error(double estimate) {
        return Math.abs(measured.error(estimate, value()));
    }

    public long[] counts() {
        return counts;
    }
}
