<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
    <modelVersion>4.0.0</modelVersion>

    <parent>
        <groupId>io.robustsketches</groupId>
        <artifactId>robust-sketches-root</artifactId>
        <version>0.2.0</version>
    </parent>

    <artifactId>local-cluster</artifactId>
    <description>Real Trino servers on loopback with the packaged plugin, for the demo, tests and benchmarks</description>

    <properties>
        <!-- The release that the servers run. The plugin is always built against trino.version. -->
        <server.version>${trino.version}</server.version>
        <!-- For a mirror that has a release but not its connectors. -->
        <memory.version>${server.version}</memory.version>
        <tpch.version>${server.version}</tpch.version>
    </properties>

    <dependencies>
        <dependency>
            <groupId>io.trino</groupId>
            <artifactId>trino-main</artifactId>
            <version>${server.version}</version>
        </dependency>
        <dependency>
            <groupId>io.trino</groupId>
            <artifactId>trino-memory</artifactId>
            <version>${memory.version}</version>
        </dependency>
        <dependency>
            <groupId>io.trino</groupId>
            <artifactId>trino-tpch</artifactId>
            <version>${tpch.version}</version>
        </dependency>
        <dependency>
            <groupId>io.trino</groupId>
            <artifactId>trino-jdbc</artifactId>
            <version>${server.version}</version>
        </dependency>
        <dependency>
            <!-- Only so that the plugin's zip is built first: the servers must not see its classes. -->
            <groupId>io.robustsketches</groupId>
            <artifactId>trino-robust-sketches</artifactId>
            <version>${project.version}</version>
            <type>pom</type>
            <scope>test</scope>
        </dependency>
        <dependency>
            <groupId>io.robustsketches</groupId>
            <artifactId>sketch-core</artifactId>
            <version>${project.version}</version>
            <scope>test</scope>
        </dependency>
        <dependency>
            <groupId>io.robustsketches</groupId>
            <artifactId>sketch-core</artifactId>
            <version>${project.version}</version>
            <type>test-jar</type>
            <scope>test</scope>
        </dependency>
    </dependencies>

    <build>
        <plugins>
            <plugin>
                <artifactId>maven-surefire-plugin</artifactId>
                <configuration>
                    <systemPropertyVariables>
                        <server.version>${server.version}</server.version>
                        <junit.jupiter.testclass.order.default>org.junit.jupiter.api.ClassOrderer$OrderAnnotation</junit.jupiter.testclass.order.default>
                    </systemPropertyVariables>
                </configuration>
            </plugin>
            <plugin>
                <artifactId>maven-dependency-plugin</artifactId>
                <executions>
                    <execution>
                        <phase>process-test-classes</phase>
                        <goals>
                            <goal>build-classpath</goal>
                        </goals>
                        <configuration>
                            <includeScope>runtime</includeScope>
                            <outputFile>${project.build.directory}/classpath</outputFile>
                        </configuration>
                    </execution>
                </executions>
            </plugin>
        </plugins>
    </build>

    <profiles>
        <!-- Iceberg brings some 300 MB of jars, so its test runs only with -Plake. -->
        <profile>
            <id>lake</id>
            <properties>
                <lake.tag>no-tag</lake.tag>
            </properties>
            <dependencies>
                <dependency>
                    <groupId>io.trino</groupId>
                    <artifactId>trino-iceberg</artifactId>
                    <version>${server.version}</version>
                    <scope>test</scope>
                    <exclusions>
                        <exclusion>
                            <!-- It would send logs in a circle with the server's own bridge. -->
                            <groupId>org.apache.logging.log4j</groupId>
                            <artifactId>log4j-slf4j-impl</artifactId>
                        </exclusion>
                    </exclusions>
                </dependency>
            </dependencies>
        </profile>
    </profiles>
</project>
