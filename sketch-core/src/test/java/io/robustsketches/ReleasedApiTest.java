package io.robustsketches;

import io.robustsketches.testing.Released;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ReleasedApiTest {
    @Test
    void thePublicClassesKeepTheirMembers() throws Exception {
        List<String> offered = new ArrayList<>();
        try (Stream<Path> sources = Files.list(Path.of("src/main/java/io/robustsketches"))) {
            for (String name : sources.map(source -> source.getFileName().toString())
                    .filter(file -> file.matches("[A-Z]\\w*\\.java"))
                    .toList()) {
                describe(Class.forName("io.robustsketches." + name.replace(".java", "")), offered);
            }
        }
        Released.assertListed(Path.of("src/test/resources/released-api.txt"), offered);
    }

    private static void describe(Class<?> type, List<String> offered) {
        if (Modifier.isPublic(type.getModifiers())) {
            offered.add(type.toGenericString() + " extends "
                    + type.getGenericSuperclass().getTypeName());
            Stream.of(
                            Stream.of(type.getDeclaredConstructors()).map(Constructor::toGenericString),
                            Stream.of(type.getDeclaredMethods()).map(Method::toGenericString),
                            Stream.of(type.getDeclaredFields()).map(Field::toGenericString))
                    .flatMap(members -> members)
                    .filter(member -> member.startsWith("public "))
                    .forEach(offered::add);
            Stream.of(type.getDeclaredClasses()).forEach(nested -> describe(nested, offered));
        }
    }
}
