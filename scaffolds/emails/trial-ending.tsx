import type { ReactElement } from "react";
import { Button, Heading, Section, Text } from "react-email";
import { BaseLayout, brand, Detail, styles } from "./BaseLayout.js";

export interface TrialEndingEmailProps {
  name?: string;
  /** Ready to read, such as "March 21". */
  endDate?: string;
  planName?: string;
  price?: string;
  upgradeUrl: string;
  unsubscribeUrl?: string;
}

export const subject = `Your ${brand.name} trial ends soon`;

export default function TrialEndingEmail({
  name,
  endDate,
  planName,
  price,
  upgradeUrl,
  unsubscribeUrl,
}: TrialEndingEmailProps): ReactElement {
  return (
    <BaseLayout previewText="Choose a plan to carry on without a break." unsubscribeUrl={unsubscribeUrl}>
      <Heading style={styles.heading}>Your trial ends soon</Heading>
      <Text style={styles.text}>Hi {name || "there"},</Text>
      <Text style={styles.text}>
        Your {brand.name} trial ends {endDate ? `on ${endDate}` : "soon"}. Choose a plan before then to carry
        on without a break.
      </Text>
      {(planName || price) && (
        <Section style={styles.details}>
          {planName && <Detail label="Plan">{planName}</Detail>}
          {price && <Detail label="Price">{price}</Detail>}
        </Section>
      )}
      <Button href={upgradeUrl} style={styles.button}>
        Choose a plan
      </Button>
      <Text className="muted" style={styles.note}>
        Not sure which plan fits, or need more time to decide? Reply to this email and we’ll help.
      </Text>
    </BaseLayout>
  );
}

TrialEndingEmail.PreviewProps = {
  name: "Ada",
  endDate: "March 21",
  planName: "Pro",
  price: "$24 a month",
  upgradeUrl: "https://example.com/billing",
} satisfies TrialEndingEmailProps;
