import type { ReactElement } from "react";
import { Button, Heading, Section, Text } from "react-email";
import { BaseLayout, brand, Detail, styles } from "./BaseLayout.js";

export interface ShippingEmailProps {
  name?: string;
  orderNumber: string;
  carrier?: string;
  trackingNumber?: string;
  /** Ready to read, such as "Monday, March 18". */
  deliveryDate?: string;
  address?: string;
  trackingUrl: string;
  unsubscribeUrl?: string;
}

export const subject = `Your ${brand.name} order is on its way`;

export default function ShippingEmail({
  name,
  orderNumber,
  carrier,
  trackingNumber,
  deliveryDate,
  address,
  trackingUrl,
  unsubscribeUrl,
}: ShippingEmailProps): ReactElement {
  return (
    <BaseLayout previewText="Good news: your package has shipped." unsubscribeUrl={unsubscribeUrl}>
      <Heading style={styles.heading}>Your order is on its way</Heading>
      <Text style={styles.text}>Hi {name || "there"},</Text>
      <Text style={styles.text}>Good news: your order has left us and is heading to you.</Text>
      <Section style={styles.details}>
        <Detail label="Order number">{orderNumber}</Detail>
        {carrier && <Detail label="Carrier">{carrier}</Detail>}
        {trackingNumber && <Detail label="Tracking number">{trackingNumber}</Detail>}
        {deliveryDate && <Detail label="Estimated delivery">{deliveryDate}</Detail>}
        {address && <Detail label="Shipping to">{address}</Detail>}
      </Section>
      <Button href={trackingUrl} style={styles.button}>
        Track your package
      </Button>
      <Text className="muted" style={styles.note}>
        Tracking can take a day to update. If anything is wrong with your order, reply to this email.
      </Text>
    </BaseLayout>
  );
}

ShippingEmail.PreviewProps = {
  name: "Ada",
  orderNumber: "A-10482",
  carrier: "UPS",
  trackingNumber: "1Z999AA101234",
  deliveryDate: "Monday, March 18",
  address: "12 Harbor Street, Portland, OR 97201",
  trackingUrl: "https://example.com/track/A-10482",
} satisfies ShippingEmailProps;
