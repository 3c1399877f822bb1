import type { ReactElement } from "react";
import { Button, Heading, Section, Text } from "react-email";
import { BaseLayout, brand, Detail, styles } from "../BaseLayout.js";

export interface CartReminderEmailProps {
  name?: string;
  /** Amounts come ready formatted, such as "$24.00". */
  items?: { name: string; price: string }[];
  total?: string;
  cartUrl: string;
  unsubscribeUrl?: string;
}

export const subject = `You left something in your ${brand.name} cart`;

export default function CartReminderEmail({
  name,
  items,
  total,
  cartUrl,
  unsubscribeUrl,
}: CartReminderEmailProps): ReactElement {
  return (
    <BaseLayout
      previewText="We saved your cart, so you can pick up where you left off."
      unsubscribeUrl={unsubscribeUrl}
    >
      <Heading style={styles.heading}>Your cart is saved</Heading>
      <Text style={styles.text}>Hi {name || "there"},</Text>
      <Text style={styles.text}>
        You didn’t finish your order, so we kept it for you. It’s ready whenever you are.
      </Text>
      {(items || total) && (
        <Section style={styles.details}>
          {items?.map((item) => (
            <Detail key={item.name} label={item.name}>
              {item.price}
            </Detail>
          ))}
          {total && (
            <Detail label="Total" strong>
              {total}
            </Detail>
          )}
        </Section>
      )}
      <Button href={cartUrl} style={styles.button}>
        Return to your cart
      </Button>
      <Text className="muted" style={styles.note}>
        Did something go wrong at checkout? Reply to this email and we’ll help.
      </Text>
    </BaseLayout>
  );
}

CartReminderEmail.PreviewProps = {
  name: "Ada",
  items: [
    { name: "Canvas backpack", price: "$68.00" },
    { name: "Steel water bottle", price: "$24.00" },
  ],
  total: "$92.00",
  cartUrl: "https://example.com/cart",
} satisfies CartReminderEmailProps;
