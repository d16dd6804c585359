package com.example.till;

import com.example.pricing.Prices;
import com.google.common.collect.ImmutableMultiset;
import com.google.common.collect.Multiset;
import java.util.ResourceBundle;

/** Prints the receipt for the items on the command line. */
public final class Till {
    private Till() {}

    static String receipt(String... items) {
        ResourceBundle catalogue = ResourceBundle.getBundle("catalogue");
        StringBuilder text = new StringBuilder();
        for (Multiset.Entry<String> line : ImmutableMultiset.copyOf(items).entrySet()) {
            int cents = Prices.total(Integer.parseInt(catalogue.getString(line.getElement())), line.getCount());
            text.append(line.getCount() + " x " + line.getElement() + ": " + Prices.format(cents) + "\n");
        }
        return text.toString();
    }

    public static void main(String[] args) {
        System.out.print(receipt(args));
    }
}
