package io.robustsketches.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SqlTest {
    @Test
    void scriptsSplitOnlyAtRealEndsOfStatements() {
        String function =
                "WITH FUNCTION f(x int) RETURNS int BEGIN SET x = 1; RETURN CASE WHEN x > 0 THEN x END; END SELECT f(1)";
        assertThat(Sql.statements("SELECT ';' -- one; two\r\n;;\n" + function + "; SELECT \"a;b\"; -- the end"))
                .containsExactly("SELECT ';' -- one; two", function, "SELECT \"a;b\"");
    }
}
