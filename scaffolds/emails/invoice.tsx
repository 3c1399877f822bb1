import type { ReactElement } from "react";
import { Button, Heading, Section, Text } from "react-email";
import { BaseLayout, brand, Detail, styles } from "./BaseLayout.js";

export interface InvoiceEmailProps {
  name?: string;
  invoiceNumber: string;
  /** Ready to read, such as "April 13, 2030". */
  dueDate: string;
  /** Amounts come ready formatted, such as "$24.00". */
  items: { name: string; quantity?: number; price: string }[];
  tax?: string;
  total: string;
  payUrl?: string;
  unsubscribeUrl?: string;
}

export const subject = `Invoice {{invoiceNumber}} from ${brand.name}`;

export default function InvoiceEmail({
  name,
  invoiceNumber,
  dueDate,
  items,
  tax,
  total,
  payUrl,
  unsubscribeUrl,
}: InvoiceEmailProps): ReactElement {
  return (
    <BaseLayout previewText={`${total} is due by ${dueDate}.`} unsubscribeUrl={unsubscribeUrl}>
      <Heading style={styles.heading}>Your invoice is ready</Heading>
      <Text style={styles.text}>Hi {name || "there"},</Text>
      <Text style={styles.text}>
        Here is your latest invoice from {brand.name}. Thank you for your business.
      </Text>
      <Section style={styles.details}>
        <Detail label="Invoice number">{invoiceNumber}</Detail>
        <Detail label="Due date">{dueDate}</Detail>
      </Section>
      <Section style={styles.details}>
        <Heading as="h2" style={styles.subheading}>
          Summary
        </Heading>
        {items.map((item) => (
          <Detail key={item.name} label={item.quantity ? `${item.name} × ${item.quantity}` : item.name}>
            {item.price}
          </Detail>
        ))}
        {tax && <Detail label="Tax">{tax}</Detail>}
        <Detail label="Amount due" strong>
          {total}
        </Detail>
      </Section>
      {payUrl && (
        <Button href={payUrl} style={styles.button}>
          Pay invoice
        </Button>
      )}
      <Text className="muted" style={styles.note}>
        If you’ve already paid, there is nothing more to do. For questions about this invoice, reply to this
        email.
      </Text>
    </BaseLayout>
  );
}

InvoiceEmail.PreviewProps = {
  name: "Ada",
  invoiceNumber: "INV-2041",
  dueDate: "April 13, 2030",
  items: [
    { name: "Team plan, yearly", price: "$480.00" },
    { name: "Onboarding session", quantity: 2, price: "$300.00" },
  ],
  tax: "$62.40",
  total: "$842.40",
  payUrl: "https://example.com/invoices/INV-2041",
} satisfies InvoiceEmailProps;
