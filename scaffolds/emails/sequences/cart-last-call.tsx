import type { ReactElement } from "react";
import { Button, Heading, Text } from "react-email";
import { BaseLayout, brand, styles } from "../BaseLayout.js";

export interface CartLastCallEmailProps {
  name?: string;
  cartUrl: string;
  unsubscribeUrl?: string;
}

export const subject = "Still thinking it over?";

export default function CartLastCallEmail({
  name,
  cartUrl,
  unsubscribeUrl,
}: CartLastCallEmailProps): ReactElement {
  return (
    <BaseLayout previewText="Ask us anything before you decide." unsubscribeUrl={unsubscribeUrl}>
      <Heading style={styles.heading}>Still thinking it over?</Heading>
      <Text style={styles.text}>Hi {name || "there"},</Text>
      <Text style={styles.text}>
        Your {brand.name} cart is still here. If a question is holding you back, reply to this email and we’ll
        answer it.
      </Text>
      <Button href={cartUrl} style={styles.button}>
        Finish your order
      </Button>
      <Text className="muted" style={styles.note}>
        Changed your mind? No problem: this is our last reminder about this order.
      </Text>
    </BaseLayout>
  );
}

CartLastCallEmail.PreviewProps = {
  name: "Ada",
  cartUrl: "https://example.com/cart",
} satisfies CartLastCallEmailProps;
