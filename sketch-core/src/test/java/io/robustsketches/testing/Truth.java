package io.robustsketches.testing;

/** The exact statistic of a changing stream over small keys. */
public final class Truth {
    private final Measured measured;
    private final long[] counts;
    private double terms;
    private long rows;

    public Truth(Measured measured, int keys) {
        this.measured = measured;
        this.counts = new long[keys];
    }

    public void add(int key, long weight) {
        terms -= measured.term(counts[key]);
        counts[key] += weight;
        terms += measured.term(counts[key]);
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
