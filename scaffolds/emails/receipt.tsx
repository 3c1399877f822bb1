import type { ReactElement } from "react";
import { Button, Heading, Section, Text } from "react-email";
import { BaseLayout, brand, Detail, styles } from "./BaseLayout.js";

export interface ReceiptEmailProps {
  name?: string;
  orderNumber: string;
  /** Ready to read, such as "March 14, 2030". */
  date?: string;
  paymentMethod?: string;
  /** Amounts come ready formatted, such as "$24.00". */
  items: { name: string; quantity?: number; price: string }[];
  tax?: string;
  total: string;
  receiptUrl?: string;
  unsubscribeUrl?: string;
}

export const subject = `Your ${brand.name} receipt`;

export default function ReceiptEmail({
  name,
  orderNumber,
  date,
  paymentMethod,
  items,
  tax,
  total,
  receiptUrl,
  unsubscribeUrl,
}: ReceiptEmailProps): ReactElement {
  return (
    <BaseLayout previewText="We received your payment. Thank you." unsubscribeUrl={unsubscribeUrl}>
      <Heading style={styles.heading}>Thanks for your payment</Heading>
      <Text style={styles.text}>Hi {name || "there"},</Text>
      <Text style={styles.text}>
        Your payment to {brand.name} went through. Keep this receipt for your records.
      </Text>
      <Section style={styles.details}>
        <Detail label="Order number">{orderNumber}</Detail>
        {date && <Detail label="Date">{date}</Detail>}
        {paymentMethod && <Detail label="Payment method">{paymentMethod}</Detail>}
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
        <Detail label="Total paid" strong>
          {total}
        </Detail>
      </Section>
      {receiptUrl && (
        <Button href={receiptUrl} style={styles.button}>
          View receipt
        </Button>
      )}
      <Text className="muted" style={styles.note}>
        If something doesn’t look right, reply to this email and we’ll sort it out.
      </Text>
    </BaseLayout>
  );
}

ReceiptEmail.PreviewProps = {
  name: "Ada",
  orderNumber: "A-10482",
  date: "March 14, 2030",
  paymentMethod: "Visa ending in 4242",
  items: [
    { name: "Pro plan, monthly", price: "$24.00" },
    { name: "Extra seat", quantity: 2, price: "$16.00" },
  ],
  tax: "$3.20",
  total: "$43.20",
  receiptUrl: "https://example.com/receipts/A-10482",
} satisfies ReceiptEmailProps;
