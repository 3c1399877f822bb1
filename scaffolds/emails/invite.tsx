import type { ReactElement } from "react";
import { Button, Heading, Text } from "react-email";
import { BaseLayout, brand, LinkFallback, styles } from "./BaseLayout.js";

export interface InviteEmailProps {
  name?: string;
  inviterName: string;
  teamName: string;
  inviteUrl: string;
  /** Ready to read, such as "30 minutes". */
  expiresIn?: string;
  unsubscribeUrl?: string;
}

export const subject = `{{inviterName}} invited you to join {{teamName}} on ${brand.name}`;

export default function InviteEmail({
  name,
  inviterName,
  teamName,
  inviteUrl,
  expiresIn,
  unsubscribeUrl,
}: InviteEmailProps): ReactElement {
  return (
    <BaseLayout
      previewText="Accept the invitation to start working together."
      unsubscribeUrl={unsubscribeUrl}
    >
      <Heading style={styles.heading}>
        Join {teamName} on {brand.name}
      </Heading>
      <Text style={styles.text}>Hi {name || "there"},</Text>
      <Text style={styles.text}>
        {inviterName} has invited you to join {teamName}. Accept the invitation to start working together.
      </Text>
      <Button href={inviteUrl} style={styles.button}>
        Accept invitation
      </Button>
      {expiresIn && <Text style={styles.text}>This invitation expires in {expiresIn}.</Text>}
      <Text className="muted" style={styles.note}>
        If you weren’t expecting it, you can ignore this email.
      </Text>
      <LinkFallback href={inviteUrl} />
    </BaseLayout>
  );
}

InviteEmail.PreviewProps = {
  name: "Ada",
  inviterName: "Grace Hopper",
  teamName: "Northwind",
  inviteUrl: "https://example.com/invite?token=sample",
  expiresIn: "7 days",
} satisfies InviteEmailProps;
