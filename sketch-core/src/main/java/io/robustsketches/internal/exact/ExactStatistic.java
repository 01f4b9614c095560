package io.robustsketches.internal.exact;

import io.robustsketches.internal.Limits;

/** An exact statistic, kept up to date at constant cost while rows come and go. */
public final class ExactStatistic {
    /** The sum holds 106 bits. Once it has fallen this far below its peak, it is added up afresh. */
    private static final double MAX_FALL = 0x1p-40;

    private final SumOfTerms statistic;
    private final CountTable table;
    private CompensatedSum terms = new CompensatedSum();
    private double peak;
    private long rows;

    public ExactStatistic(SumOfTerms statistic) {
        this(statistic, new CountTable(3));
    }

    public ExactStatistic(SumOfTerms statistic, CountTable table) {
        this.statistic = statistic;
        this.table = table;
        table.forEach((fingerprint, count) -> rows = Limits.addCounts(rows, count));
        recount();
    }

    public void add(long fingerprint, long weight) {
        rows = Limits.addCounts(rows, weight);
        long count = table.addOrRemove(fingerprint, weight);
        terms.add(statistic.term(count));
        peak = Math.max(peak, terms.value());
        terms.add(-statistic.term(count - weight));
    }

    public double value() {
        // Terms are 0 or at least 1, so a small peak cannot leave an error that shows.
        if (peak * MAX_FALL > Math.max(1, terms.value())) {
            recount();
        }
        return terms.value() < 0.5 ? statistic.fromTerms(0, rows) : statistic.fromTerms(terms.value(), rows);
    }

    private void recount() {
        terms = new CompensatedSum();
        table.forEach((fingerprint, count) -> terms.add(statistic.term(count)));
        peak = terms.value();
    }

    public long rows() {
        return rows;
    }

    public CountTable table() {
        return table;
    }

    /** What it takes, and what its next row may allocate. */
    public long neededBytes() {
        return table.heapBytes() + table.growthBytes(1);
    }
}
