package com.example.pricing;

import java.util.Locale;

/** Works out what things cost. */
public final class Prices {
    private Prices() {}

    /**
     * Prices several of one item. Every third is free.
     *
     * @param unitCents the price of one
     * @param count how many are bought
     * @return the total in cents
     */
    public static int total(int unitCents, int count) {
        return unitCents * (count - count / 3);
    }

    /**
     * Shows an amount.
     *
     * @param cents the amount
     * @return a text such as {@code 1.50}
     */
    public static String format(int cents) {
        return String.format(Locale.ROOT, "%d.%02d", cents / 100, cents % 100);
    }
}
